FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/railmend && /opt/railmend/bin/pip install --no-cache-dir /source

FROM python:3.11-slim-bookworm
COPY --from=build /opt/railmend /opt/railmend
RUN useradd --system --uid 10001 --no-create-home railmend \
    && install -d -o railmend /var/cache/railmend /var/lib/railmend
# The solver is compiled for the processor that it runs on, so at a worker's first start and not here.
ENV PATH=/opt/railmend/bin:$PATH NUMBA_CACHE_DIR=/var/cache/railmend RAILMEND_DATA_DIR=/var/lib/railmend
USER 10001
EXPOSE 8000
ENTRYPOINT ["railmend"]
CMD ["serve", "--host", "0.0.0.0"]
