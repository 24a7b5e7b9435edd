# Stage `compression`.
