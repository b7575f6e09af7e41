// How every algorithm sees an `mc_dist`. The threads of a run share one Spec, and each thread
// builds its own Distribution from it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "draw/arrays.h"
#include "draw/source.h"
#include "function/user-function.h"
#include "parallel/runner.h"

namespace buffon::draw {

// A user's function, with the name that messages give it.
struct NamedFunction {
  std::shared_ptr<const UserFunction> function;  // null if there is none
  std::string label;
};

// A distribution as R/family-spec.R describes it. R has checked the numbers.
struct Spec {
  std::string kind;
  std::string method;
  Numbers numbers;
  Numbers lower;  // of the support, for each coordinate
  Numbers upper;
  bool has_atoms = false;
  bool is_lattice = false;  // all of its values are whole numbers
  std::vector<Spec> parts;

  // Only a custom distribution has these.
  NamedFunction random;
  NamedFunction density;
  NamedFunction quantile;
  bool is_density_log = true;

  std::size_t dimension() const { return lower.size(); }
};

// Coordinate j of point i is points[j * count + i]. A few hundred points make a good batch, and no
// array needs padding. Any call may throw.
class Distribution {
 public:
  explicit Distribution(const Spec& spec) : dimension_(spec.dimension()) {}
  virtual ~Distribution() = default;

  std::size_t dimension() const { return dimension_; }

  // Called once after construction, for set-up that needs the subclass's virtual functions.
  virtual void choose_method(const std::string& /*method*/) {}

  virtual void draw(Source& source, std::size_t count, double* points) = 0;

  virtual void log_density(const double* points, std::size_t count, double* out) = 0;

  // Maps points of the open unit cube in uniforms() dimensions to draws. It uses quantiles, so that
  // evenly spread points stay evenly spread. The two arrays must not overlap.
  virtual void from_uniforms(const double* u, std::size_t count, double* points) = 0;

  virtual std::size_t uniforms() const { return dimension(); }

 private:
  std::size_t dimension_;
};

using Maker = std::unique_ptr<Distribution> (*)(const Spec&, Worker&);
void register_kind(const char* kind, Maker make) noexcept;

// A constant of this type follows each subclass, and names the `kind` of the specs that it reads.
template <typename Subclass>
struct Registration {
  explicit Registration(const char* kind) noexcept {
    register_kind(kind, [](const Spec& spec, Worker& worker) -> std::unique_ptr<Distribution> {
      return std::make_unique<Subclass>(spec, worker);
    });
  }
};

// The result belongs to the worker's thread, and must not be used after the worker's run.
std::unique_ptr<Distribution> build_distribution(const Spec& spec, Worker& worker);

// Fills an n x dimension matrix. The number of threads does not change the result.
void draw_sample(const Spec& spec, const Key& key, Runner& runner, std::size_t n, double* out);

// `points` is an n x dimension matrix.
void log_densities(const Spec& spec, Runner& runner, const double* points, std::size_t n,
                   double* out);

}  // namespace buffon::draw
