import { defineConfig, type Plugin } from "vite";

/** Leaves out every page that RAILMEND_PAGES does not list, for a quick build of the one being worked on. */
function onlyPages(wanted: string[] | undefined): Plugin {
  return {
    name: "only-pages",
    enforce: "pre",
    load(id) {
      const name = /\/src\/pages\/([^/]+)\/page\.ts$/.exec(id)?.[1];
      return name && wanted && !wanted.includes(name) ? "export const page = undefined;" : null;
    },
  };
}

export default defineConfig({
  base: "./",
  plugins: [onlyPages(process.env.RAILMEND_PAGES?.match(/[^,]+/g) ?? undefined)],
  build: {
    outDir: "../app/api/static",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    license: { fileName: "licenses.txt" },
  },
  server: { proxy: { "/api": process.env.RAILMEND_URL ?? "http://127.0.0.1:8000" } },
});
