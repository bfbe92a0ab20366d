# docs/deployment.md explains this file. It needs POSTGRES_PASSWORD and REDIS_PASSWORD, as from `openssl rand -hex 24`.
name: railmend

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

x-railmend: &railmend
  <<: *confined
  build: .
  init: true
  tmpfs: [/tmp]
  environment:
    RAILMEND_DATABASE_URL: postgresql://railmend:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres:5432/railmend
    RAILMEND_BROKER_URL: redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}@redis:6379/0
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  postgres:
    <<: *confined
    image: postgres:15-bookworm
    user: postgres
    environment:
      POSTGRES_USER: railmend
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    tmpfs: [/tmp, "/var/run/postgresql:mode=1777"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, railmend]
      interval: 5s
      retries: 12

  redis:
    <<: *confined
    image: redis:7-bookworm
    user: redis
    # Nothing is kept on disk: the database is the truth about jobs.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      retries: 12

  migrate:
    <<: *railmend
    command: [migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *railmend
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/readyz', timeout=5)"]
      interval: 10s
      start_period: 30s

  worker:
    <<: *railmend
    command: [worker]
    volumes: ["kernels:/var/cache/railmend"]
    stop_grace_period: 20s
    healthcheck:
      test: [CMD, railmend, worker, --check]
      interval: 60s
      timeout: 30s
      start_period: 5m

volumes:
  database:
  kernels:
