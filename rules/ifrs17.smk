# Stages `mortality` and `risk_adjustment`.
