# Stage `solvency`.
