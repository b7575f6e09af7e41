#pragma once

#include "draw/distribution.h"

namespace buffon::draw {

// The multivariate normal and t. The spec's numbers are the degrees of freedom, the centre, and a
// lower triangular L: its kind is "by covariance" for L L' and "by precision" for L'L.
std::unique_ptr<Distribution> make_elliptical(const Spec& spec, Worker& worker);

// The spec's numbers are the shapes.
std::unique_ptr<Distribution> make_dirichlet(const Spec& spec, Worker& worker);

}  // namespace buffon::draw
