#include "mcmc/kernel.h"

namespace buffon::mcmc {

std::map<std::string, KernelReader>& kernel_readers() {
  static std::map<std::string, KernelReader> readers;
  return readers;
}

KernelFactory read_kernel(const Settings& settings) {
  const std::string type = settings.text("type");
  const auto found = kernel_readers().find(type);
  if (found == kernel_readers().end()) {
    throw std::logic_error("No kernel has called register_kernel(\"" + type + "\").");
  }
  return found->second(settings);
}

}  // namespace buffon::mcmc
