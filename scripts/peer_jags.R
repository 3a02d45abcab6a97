# Random effects by JAGS, for bench_fit.py. Prints the seconds spent sampling, and the least effective size.
suppressMessages(library(rjags))
load.module("glm", quiet = TRUE)

panel <- read.csv(commandArgs(trailingOnly = TRUE)[1])
x <- cbind(1, as.matrix(panel[grep("^x", names(panel))]))
city <- as.integer(factor(panel$city))
model <- "model {
  for (row in 1:length(y)) { y[row] ~ dnorm(inprod(x[row, ], beta) + effect[city[row]], residual_precision) }
  for (unit in 1:units) { effect[unit] ~ dnorm(0, unit_precision) }
  for (term in 1:terms) { beta[term] ~ dnorm(0, 1e-5) }
  unit_precision ~ dgamma(0.001, 0.001)
  residual_precision ~ dgamma(0.001, 0.001)
}"
data <- list(y = panel$y, x = x, city = city, units = max(city), terms = ncol(x))
chain <- jags.model(textConnection(model), data, list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = 1), quiet = TRUE)
update(chain, 200, progress.bar = "none")
monitored <- c("beta", "unit_precision", "residual_precision")
seconds <- system.time(draws <- coda.samples(chain, monitored, 1000, progress.bar = "none"))[["elapsed"]]
cat(seconds, min(effectiveSize(draws)), "\n")
