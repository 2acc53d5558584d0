# docker build -t distrel:0.1.0 .
# The base images are arguments, so that a mirror of them serves too.
ARG SDK_IMAGE=mcr.microsoft.com/dotnet/sdk:10.0
ARG RUNTIME_IMAGE=mcr.microsoft.com/dotnet/aspnet:10.0

FROM ${SDK_IMAGE} AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release --use-current-runtime -p:PublishReadyToRun=true -o /app && mkdir /data

FROM ${RUNTIME_IMAGE}
COPY --from=build /app /app
COPY --from=build --chown=1654 /data /data
WORKDIR /data
USER 1654
ENTRYPOINT ["/app/distrel"]
