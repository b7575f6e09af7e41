// The standard families on the line. Each is a subclass of Family in a family-*.cpp file, followed
// by its Registration. R/family-*.R has checked its parameters, and that a method suits them.
#pragma once

#include "draw/univariate.h"
#include "math/density.h"
#include "random/variates.h"

namespace buffon::draw {

// A family must define log_pdf() and log_tail(). Everything else only makes it faster, including
// Univariate's inner_quantile() and from_uniforms(), which it overrides if it has closed forms.
class Family : public Univariate {
 public:
  // The spec's numbers are the parameters, then a rough centre and spread.
  Family(const Spec& spec, Worker& worker) : Univariate(spec, worker), numbers_(spec.numbers) {}

  void choose_method(const std::string& method) final;
  void log_density(const double* points, std::size_t count, double* out) final;
  double log_cdf(double x, Tail tail) final;

  // The log density at any x, and the log probability of a tail at x inside the support.
  virtual double log_pdf(double x) const = 0;
  virtual double log_tail(double x, Tail tail) const = 0;

  // A SIMD form of log_pdf(). Returns false if there is none for these parameters. It may ignore
  // edge cases, because log_pdf() replaces every result that is not finite.
  virtual bool batch_log_pdf(const double*, std::size_t, double*) const { return false; }

  // This is the method "auto".
  virtual void draw_fastest(Source& source, std::size_t count, double* out) {
    draw_by_inversion(source, count, out);
  }

  // One of the `methods` that R lists for the family.
  virtual Sampler textbook_sampler(const std::string& method);

 protected:
  double parameter(std::size_t k) const { return numbers_.at(k); }

  // Repeats a draw that may be slow, and so checks for interrupts.
  Sampler one_by_one(std::function<double(Stream&)> draw) const;

 private:
  double guess(double log_p, Tail tail) override;

  Numbers numbers_;
};

// A family whose functions are in math/, because the engine needs them too. A family with one
// parameter has functions that ignore the second.
template <double (*LogPdf)(double, double, double), Dual (*LogCdf)(Dual, Dual, Dual, Tail)>
struct SharedFamily : Family {
  using Family::Family;
  const double a = parameter(0), b = parameter(1);

  double log_pdf(double x) const override { return LogPdf(x, a, b); }
  double log_tail(double x, Tail tail) const override { return LogCdf(x, a, b, tail).value; }
};

inline void rescale(double shift, double scale, double* x, std::size_t count) {
  if (shift != 0 || scale != 1) kernels().shift_and_scale(shift, scale, x, count);
}

template <typename Term>
double sum_of(double terms, Term term) {
  double sum = 0;
  for (auto left = static_cast<std::size_t>(terms); left > 0; --left) sum += term();
  return sum;
}

inline double chi_square_from_normals(Stream& stream, double df) {
  return sum_of(df, [&] {
    const double z = stream.normal();
    return z * z;
  });
}

}  // namespace buffon::draw
