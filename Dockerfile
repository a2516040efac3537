FROM python:3.11-slim-bookworm

ENV FMEA_DATA_DIR=/data PYTHONUNBUFFERED=1
WORKDIR /source
COPY . .
RUN pip install --no-cache-dir -c constraints.txt .
RUN useradd --system --uid 10001 --home-dir /data fmea && install -d -o fmea -m 700 /data

USER fmea
WORKDIR /data
EXPOSE 8000
HEALTHCHECK --start-period=60s --timeout=10s CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/health/')"]
CMD ["fmea", "serve", "--host", "0.0.0.0", "--port", "8000"]
