# tend as a pod's entry point. It restarts services inside the pod, and Kubernetes looks after the pods.
# docs/containers.md has the Dockerfile for such an image.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: web
spec:
  replicas: 2
  selector:
    matchLabels:
      app: web
  template:
    metadata:
      labels:
        app: web
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '9100'
    spec:
      # Longer than ShutdownTimeoutSec= in the image's tend.conf.
      terminationGracePeriodSeconds: 40
      containers:
        - name: web
          image: web:latest
          command: [tend, daemon, --console=json, '--metrics=:9100', nginx, redis-server]
          ports:
            - { name: http, containerPort: 80 }
            - { name: tend, containerPort: 9100 }
          # No traffic until every service has started, nor while one has failed or awaits its restart.
          readinessProbe:
            httpGet: { path: /readyz, port: tend }
            periodSeconds: 5
          # A new container only if the daemon itself no longer answers.
          livenessProbe:
            httpGet: { path: /healthz, port: tend }
            periodSeconds: 10
            failureThreshold: 3
