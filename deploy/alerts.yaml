# Every console reports the same figures for the workers, so the rules take the max over them and not the sum.
groups:
  - name: crossdock
    rules:
      - alert: ServiceDown
        expr: up{job="crossdock"} == 0
        for: 1m
        labels: { severity: page }
        annotations: { summary: "{{ $labels.instance }} does not answer, or cannot reach MongoDB." }
      - alert: SendersTurnedAway
        expr: sum(rate(crossdock_unavailable_total[2m])) > 0
        for: 2m
        labels: { severity: page }
        annotations: { summary: "Senders get 503: the log cannot be written." }
      - alert: BrokerDown
        expr: max(crossdock_broker_up) == 0
        for: 1m
        labels: { severity: page }
        annotations: { summary: "Redis does not answer. Intake goes on, but nothing is planned." }
      - alert: QueueWithoutWorker
        expr: max by (queue) (crossdock_workers) == 0
        for: 1m
        labels: { severity: page }
        annotations: { summary: "No worker serves the queue {{ $labels.queue }}." }
      - alert: PlanLagging
        expr: max by (site, part) (crossdock_plan_lag_seconds) > 30
        for: 1m
        labels: { severity: page }
        annotations: { summary: "{{ $labels.site }} {{ $labels.part }} is over 30 s behind the log." }
      - alert: ReplanFailing
        expr: max by (site, part) (crossdock_plan_failing) == 1
        for: 1m
        labels: { severity: page }
        annotations: { summary: "{{ $labels.site }} {{ $labels.part }} fails to replan; see crossdock status." }
      - alert: PlansSlow
        expr: histogram_quantile(0.95, max by (queue, le) (rate(crossdock_plan_delay_seconds_bucket[10m]))) > 5
        for: 10m
        labels: { severity: ticket }
        annotations: { summary: "Plans on {{ $labels.queue }} take over 5 s; add workers." }
      - alert: CbcFailing
        expr: max by (queue) (increase(crossdock_cbc_runs_total{outcome="failed"}[15m])) > 5
        labels: { severity: ticket }
        annotations: { summary: "CBC keeps failing on {{ $labels.queue }}, so plans come from the heuristics alone." }
      - alert: WebhookFailing
        expr: max by (site, hook) (crossdock_webhook_failures) > 5
        labels: { severity: ticket }
        annotations: { summary: "Webhook {{ $labels.hook }} of {{ $labels.site }} does not take its deliveries." }
      - alert: EventsRejected
        expr: sum(increase(crossdock_events_total{outcome="rejected"}[15m])) > 100
        labels: { severity: ticket }
        annotations: { summary: "A sender's events keep being rejected." }
