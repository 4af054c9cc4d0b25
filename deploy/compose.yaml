# Three Meshloom servers behind one load balancer, on PostgreSQL and Redis. See docs/guide/cluster.md.
# Only its Caddyfile has been run: the project's tests have no Docker engine.
#
#   export POSTGRES_PASSWORD=$(openssl rand -hex 24)   # keep it: every later command needs it
#   docker compose -f deploy/compose.yaml up --build --detach
#   docker compose -f deploy/compose.yaml logs | grep 'Owner link'
name: meshloom

services:
  # Three services and not three replicas: Caddy checks the health only of upstreams that its file names.
  meshloom-1: &server
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    environment:
      MESHLOOM_POSTGRES: postgres://meshloom:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}@postgres/meshloom
      MESHLOOM_REDIS: redis://redis
      MESHLOOM_PUBLIC_URL: ${MESHLOOM_PUBLIC_URL:-http://localhost:8787}
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_started
    stop_grace_period: 30s
    restart: unless-stopped
  meshloom-2: *server
  meshloom-3: *server

  balancer:
    image: caddy:2
    configs:
      - source: caddyfile
        target: /etc/caddy/Caddyfile
    ports:
      - 127.0.0.1:8787:8787
    depends_on:
      - meshloom-1
      - meshloom-2
      - meshloom-3
    restart: unless-stopped

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: meshloom
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image first runs a temporary server that has only a Unix socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=meshloom]
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7
    # It stores nothing.
    command: [redis-server, --save, ""]
    restart: unless-stopped

configs:
  caddyfile:
    content: |
      :8787 {
        reverse_proxy meshloom-1:8787 meshloom-2:8787 meshloom-3:8787 {
          health_uri /readyz
          health_interval 2s
          health_timeout 3s
          lb_policy random
          lb_try_duration 5s
        }
      }

volumes:
  postgres:
