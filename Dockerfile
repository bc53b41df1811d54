FROM python:3.12-slim AS build
RUN pip install --no-cache-dir uv==0.13.15
COPY . /source
RUN uv venv /opt/reefcast \
    && uv pip install --python /opt/reefcast --compile-bytecode --constraint /source/requirements.lock /source

FROM python:3.12-slim
COPY --from=build /opt/reefcast /opt/reefcast
RUN useradd --create-home --uid 10001 reefcast
USER 10001
WORKDIR /home/reefcast
ENV PATH=/opt/reefcast/bin:$PATH NUMBA_CACHE_DIR=/home/reefcast/.numba REEFCAST_HOST=0.0.0.0
# Compiles the food web now, so that no container has to.
RUN python -c "import service.jobs.warm"
EXPOSE 8000
ENTRYPOINT ["reefcast"]
CMD ["serve"]
