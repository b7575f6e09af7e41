withr::local_options(buffon.threads = 2, .local_envir = teardown_env())
