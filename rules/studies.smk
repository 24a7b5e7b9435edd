# Stage `calibration_study`.
