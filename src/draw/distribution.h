// How every algorithm sees an `mc_dist`. The threads of a run share its Spec, and each builds a
// Distribution of its own, as they share a UserFunction and each have a Target.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "draw/arrays.h"
#include "draw/source.h"
#include "function/user-function.h"
#include "parallel/runner.h"

namespace buffon::draw {

// Coordinate j of point i is points[j * count + i]. A few hundred points make a good batch, and no
// array needs padding. Any call may throw.
class Distribution {
 public:
  virtual ~Distribution() = default;

  virtual std::size_t dimension() const = 0;

  virtual void draw(Source& source, std::size_t count, double* points) = 0;

  virtual void log_density(const double* points, std::size_t count, double* out) = 0;

  // Maps points of the open unit cube in uniforms() dimensions to draws, coordinate by coordinate
  // through quantiles, so that evenly spread points stay so. The two arrays must not overlap.
  virtual void from_uniforms(const double* u, std::size_t count, double* points) = 0;

  virtual std::size_t uniforms() const { return dimension(); }
};

// A user's function, with the name that messages give it.
struct NamedFunction {
  std::shared_ptr<const UserFunction> function;  // null if there is none
  std::string label;
};

// A distribution as R/dist-spec.R describes it, which has checked the numbers.
struct Spec {
  std::string kind;
  std::string method;
  Numbers numbers;
  Numbers lower;  // of the support, for each coordinate
  Numbers upper;
  bool has_atoms = false;
  bool is_lattice = false;  // all of its values are whole numbers
  std::vector<Spec> parts;

  // Of a custom law.
  NamedFunction random;
  NamedFunction density;
  NamedFunction quantile;
  bool is_density_log = true;

  std::size_t dimension() const { return lower.size(); }
};

// If all the user's functions in it are native, the result may be used on any thread. It must not
// be used after that worker's run.
std::unique_ptr<Distribution> build_distribution(const Spec& spec, Worker& worker);

// Fills an n x dimension matrix, block by block, so that threads do not change it.
void draw_sample(const Spec& spec, const Key& key, Runner& runner, std::size_t n, double* out);

// For an n x dimension matrix of points.
void log_densities(const Spec& spec, Runner& runner, const double* points, std::size_t n,
                   double* out);

}  // namespace buffon::draw
