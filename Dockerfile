# The base images are arguments, so that any mirror of the .NET 10 SDK and ASP.NET Core runtime images serves:
#   docker build --build-arg SDK_IMAGE=... --build-arg RUNTIME_IMAGE=... -t distrel:0.1.0 .
ARG SDK_IMAGE
ARG RUNTIME_IMAGE

FROM ${SDK_IMAGE} AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release -o /app

FROM ${RUNTIME_IMAGE}
COPY --from=build /app /app
USER 1654
ENTRYPOINT ["/app/distrel"]
