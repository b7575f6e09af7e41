#include "glue-callback.h"
#include "glue.h"

namespace buffon {

std::unique_ptr<UserFunction> as_user_function(const Rcpp::Environment& function) {
  return callback_function(function);
}

}  // namespace buffon
