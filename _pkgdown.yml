# docs/ holds pages of the repository, so the site is built elsewhere.
destination: .build/site

template:
  bootstrap: 5

articles:
  - title: The course
    navbar: ~
    contents:
      - simulation
      - distributions
      - integration
      - variance-reduction
      - markov-chains
      - mcmc
      - output-analysis
      - bayesian
      - bootstrap
      - processes
      - fast-targets
      - examples

reference:
  - title: Overview
    contents:
      - buffon-package
      - translation
      - parallel-work
  - title: "mc_: distributions, estimates, the bootstrap and studies"
    contents:
      - starts_with("mc_")
      - matches("\\.mc_")
  - title: "draw_: sampling a distribution of your own"
    contents:
      - starts_with("draw_")
  - title: "qmc_: evenly spread points"
    contents:
      - starts_with("qmc_")
  - title: "mcmc_: Markov chain Monte Carlo"
    contents:
      - starts_with("mcmc_")
  - title: "kernel_: how a chain moves"
    contents:
      - starts_with("kernel_")
  - title: "chain_: diagnostics"
    contents:
      - starts_with("chain_")
  - title: "markov_: finite Markov chains"
    contents:
      - starts_with("markov_")
  - title: "rng_: uniform generators to study"
    contents:
      - starts_with("rng_")
      - plot.rng_generator
  - title: "sim_: processes and models"
    contents:
      - starts_with("sim_")
  - title: The functions of the lecture notes
    contents:
      - buf
      - rejsim
      - bvnsim
      - impsamp
      - SMC
      - bivngibbs
      - indsamp
      - rwmh
