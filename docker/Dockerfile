# From the top of the checkout:  docker build -f docker/Dockerfile -t transshipd .
# The demo:                      docker run -p 127.0.0.1:8080:8080 transshipd
# A graph in this folder:        docker run -p 127.0.0.1:8080:8080 -v "$PWD:/data:ro" transshipd serve GRAPH
ARG BASE=debian:bookworm-slim

FROM $BASE AS build
WORKDIR /source
COPY config/packages.sh config/
RUN sh config/packages.sh build dpkg-dev
COPY . .
RUN make deb

# The package brings the right libraries on whichever Debian or Ubuntu the base is.
FROM $BASE
COPY --from=build /source/build/transshipd_*.deb /tmp/
RUN apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends /tmp/transshipd_*.deb \
    && apt-get clean && rm -rf /tmp/transshipd_*.deb /var/lib/apt/lists/* \
    && install -d -o 10001 -g 10001 /data
USER 10001:10001
WORKDIR /data
# The health check reads this too, so change the address here and not by a flag.
ENV TRANSSHIPD_LISTEN=0.0.0.0:8080
EXPOSE 8080
# The start period ends with the first success, and a load that fails ends the process. So it may be
# longer than any preparation.
HEALTHCHECK --interval=10s --timeout=5s --start-period=24h CMD ["transshipd", "health"]
ENTRYPOINT ["transshipd"]
CMD ["serve"]
