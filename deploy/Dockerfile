# Build from the root of the repository: docker build -f deploy/Dockerfile -t meshloom .
FROM denoland/deno:2.9.6

WORKDIR /app
COPY deno.json deno.lock package.json ./
COPY core core
COPY client client
COPY server server
RUN deno install --frozen && deno task build:editor && install -d -o deno -g deno -m 700 /data

USER deno
ENV MESHLOOM_HOST=0.0.0.0 MESHLOOM_DATA=/data
VOLUME /data
EXPOSE 8787
HEALTHCHECK CMD ["deno", "eval", "Deno.exit((await fetch('http://127.0.0.1:8787/readyz')).ok ? 0 : 1)"]
ENTRYPOINT ["deno", "run", "-A", "--cached-only", "server/launch.ts"]
CMD []
