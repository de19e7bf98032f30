# One image for every service and worker. Build it from the project's root: docker build -f deploy/Dockerfile .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/crossdock \
    && /opt/crossdock/bin/pip install --no-cache-dir --constraint /source/deploy/constraints.txt "/source[flower]"

FROM python:3.11-slim-bookworm
COPY --from=build /opt/crossdock /opt/crossdock
ENV PATH=/opt/crossdock/bin:$PATH CROSSDOCK_CACHE_DIR=/var/cache/crossdock
RUN useradd --uid 10001 --create-home crossdock && install -d -o crossdock /var/cache/crossdock
USER 10001
CMD ["crossdock", "--help"]
