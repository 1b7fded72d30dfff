FROM golang:1.26.8 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=dev
RUN CGO_ENABLED=0 go build -trimpath -tags nomsgpack -o /latchkey \
      -ldflags "-s -w -X github.com/latchkey/latchkey/internal/program.stamp=${VERSION}" . \
    && mkdir -p /root-folder/data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /latchkey /usr/local/bin/latchkey
# A new volume takes its owner from this folder.
COPY --from=build --chown=65532:65532 /root-folder/ /
USER 65532:65532
# SQLite needs somewhere to put the temporary files of a large sort.
ENV PATH=/usr/local/bin SQLITE_TMPDIR=/data LATCHKEY_APP_DATA_DIR=/data LATCHKEY_HTTP_SERVER_HOST=0.0.0.0
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["latchkey", "healthcheck"]
ENTRYPOINT ["latchkey"]
CMD ["serve"]
