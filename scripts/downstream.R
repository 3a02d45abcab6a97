# A model of your own from a run's panel and weights: does a city grow with its neighbours? Usage: downstream.R DIR
out <- commandArgs(trailingOnly = TRUE)[1]
panel <- read.csv(file.path(out, "panel.csv"), colClasses = c(city_id = "character"))
weights <- read.csv(file.path(out, "weights.csv"), colClasses = c(from = "character", to = "character"))
pairs <- merge(weights, panel, by.x = c("to", "period"), by.y = c("city_id", "year"))
lags <- aggregate(cbind(around = weight * growth) ~ from + period, pairs, sum)
panel <- merge(panel, lags, by.x = c("city_id", "year"), by.y = c("from", "period"))
print(coef(lm(growth ~ tfr + log(population) + around, panel)))
