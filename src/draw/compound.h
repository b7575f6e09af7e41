// Laws made of the spec's parts.
#pragma once

#include "draw/univariate.h"

namespace buffon::draw {

// Independent parts, side by side.
std::unique_ptr<Distribution> make_product(const Spec& spec, Worker& worker);

// The spec's numbers are the log probabilities of the parts.
std::unique_ptr<Distribution> make_mixture(const Spec& spec, Worker& worker);
std::unique_ptr<Univariate> make_univariate_mixture(const Spec& spec, Worker& worker);

}  // namespace buffon::draw
