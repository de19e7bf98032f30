global:
  scrape_interval: 15s
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: crossdock
    authorization:
      credentials_file: /etc/prometheus/key # a viewer's key to every site
    static_configs:
      - targets: ["console:8400", "arrivals:8400", "scans:8400"]
