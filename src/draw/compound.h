// Laws made of the recipe's parts.
#pragma once

#include "draw/univariate.h"

namespace buffon::draw {

// Independent parts, side by side.
std::unique_ptr<Distribution> make_product(const Recipe& recipe, Worker& worker);

// The recipe's numbers are the log probabilities of the parts.
std::unique_ptr<Distribution> make_mixture(const Recipe& recipe, Worker& worker);
std::unique_ptr<Univariate> make_univariate_mixture(const Recipe& recipe, Worker& worker);

}  // namespace buffon::draw
