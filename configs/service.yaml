# Settings for the service:  maintopt serve --config configs/service.yaml
# The values shown are the defaults. MAINTOPT_PORT and its like go over them, and flags over those.
host: 127.0.0.1            # any address but loopback needs tokens
port: 8000
database: maintopt-jobs.sqlite   # or postgresql://USER:PASSWORD@HOST/NAME, which servers can share

# Keep secrets out of this file if others can read it: set MAINTOPT_TOKENS and MAINTOPT_DATABASE.
# tokens: [NAME:SECRET]
# allowed_hosts: [maintopt.example.com]
# allowed_origins: [https://cmms.example.com]

executor: local            # or dask, or a scheduler: tcp://HOST:8786
# workers: 4               # one for each core if left out

max_seconds: 600           # of one job or call
max_memory_mb: 4096        # likewise
max_attempts: 3
max_body_mb: 32
max_workbook_mb: 256       # unpacked
max_queue: 1000
max_requests: 100
# keep_days: 90            # jobs are kept for ever if left out
