# Each notebook, and those whose results it reads. A notebook stands below those that it needs.
# The Makefile includes this file, and `pvlib-irrig run` reads it: keep to lines of this one form.

01_ingest:
02_thermal_model:
03_optimal_profiles: 01_ingest
04_training_sets: 03_optimal_profiles
05_rule_learning: 04_training_sets
06_controllers: 05_rule_learning
07_case_study: 06_controllers
claims: 01_ingest
validation: 01_ingest
sensitivity: 06_controllers
water: 04_training_sets
water_rules: 04_training_sets
conclusions: 06_controllers claims water water_rules
