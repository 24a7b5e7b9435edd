# Stages `proxy_data`, `proxies` and `generative`.
