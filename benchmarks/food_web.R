# The food web in deSolve, for benchmarks/food_web.py.
# Usage: Rscript food_web.R FOLDER TOLERANCE. Reads groups.csv, diet.csv and run.csv there,
# writes biomass.csv, and prints the median seconds of a run.
library(deSolve)

arguments <- commandArgs(trailingOnly = TRUE)
setwd(arguments[1])
tolerance <- as.numeric(arguments[2])
diet <- as.matrix(read.csv("diet.csv", header = FALSE))
invisible(list2env(c(read.csv("groups.csv"), read.csv("run.csv")), globalenv()))

gompertz <- kind == "gompertz"
associate <- kind == "associate"
depleting <- t(diet) * (kind != "subsidy")
efficiency <- assimilation * (1 - metabolic_loss)

activity <- function(celsius, optimum) {
  v <- (t_max - celsius) / (t_max - optimum)
  v[v < 0] <- 0
  v^temperature_shape * exp(temperature_shape * (1 - v))
}

change <- function(day, biomass, unused) {
  celsius <- mean + amplitude * cos(2 * pi * (day - peak_day) / period_days)
  feeding <- activity(celsius, t_opt)
  room <- 1 - biomass / carrying_capacity
  room[gompertz] <- log(carrying_capacity / biomass)[gompertz]
  room[associate] <- (feeding * (1 - biomass / (host_ratio * biomass[host])))[associate]
  growth <- growth_rate * biomass * room
  food <- drop(diet %*% biomass)
  effort <- max_consumption * feeding * biomass / (biomass + food)
  dead <- sum(mortality * biomass + detritus_fraction * growth)
  losses <- drop(depleting %*% effort) + respiration * activity(celsius, t_opt_respiration) + mortality + export_rate
  list(growth + efficiency * effort * food + recycled_fraction * dead - losses * biomass)
}

simulate <- function() lsoda(initial_biomass, 1:days, change, NULL, tolerance, tolerance / 1000, hmax = 0)

write.table(simulate()[, -1], "biomass.csv", sep = ",", row.names = FALSE, col.names = FALSE)
cat(median(replicate(5, system.time(simulate())[["elapsed"]])))
