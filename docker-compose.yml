# docs/operations.md has the steps. POSTGRES_PASSWORD must be set, in the environment or in .env.

x-environment: &environment
  REEFCAST_DATABASE_URL: postgresql://reefcast@database/reefcast
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
  REEFCAST_LOG_FORMAT: json
  REEFCAST_PUBLIC_URL: ${REEFCAST_PUBLIC_URL:-}
  REEFCAST_CORS_ORIGINS: ${REEFCAST_CORS_ORIGINS:-}
  REEFCAST_OUTBOUND_HOSTS: ${REEFCAST_OUTBOUND_HOSTS:-}

x-daemon: &daemon
  build: .
  init: true
  restart: unless-stopped
  # Longer than REEFCAST_DRAIN_SECONDS.
  stop_grace_period: 30s
  depends_on:
    migrate:
      condition: service_completed_successfully

services:
  database:
    image: postgres:18
    restart: unless-stopped
    command: ["postgres", "-c", "max_connections=300"]
    environment:
      POSTGRES_USER: reefcast
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "reefcast"]
      interval: 2s
      retries: 30

  migrate:
    build: .
    command: ["migrate"]
    environment: *environment
    depends_on:
      database:
        condition: service_healthy

  api:
    <<: *daemon
    command: ["serve", "--workers", "0"]
    environment:
      <<: *environment
      REEFCAST_PORT: "8000"
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test:
        - CMD-SHELL
        - python -c "import sys, urllib.request as r; r.urlopen(sys.argv[1])" http://127.0.0.1:$$REEFCAST_PORT/ready
      interval: 10s
      start_period: 30s

  worker:
    <<: *daemon
    command: ["worker"]
    environment:
      <<: *environment
      REEFCAST_HEALTH_FILE: /tmp/reefcast-worker
    healthcheck:
      test:
        - CMD-SHELL
        - find "$$REEFCAST_HEALTH_FILE" -mmin -1 | grep -q .
      interval: 10s
      start_period: 30s

volumes:
  database:
