# Stages `nested`, `orsa` and `monitoring`.
