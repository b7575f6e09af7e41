// The envelope of adaptive rejection sampling without derivatives: Gilks (1992), "Derivative-free
// adaptive rejection sampling for Gibbs sampling". A concave function lies above each chord between
// the ends of the chord, and below its extension.
#pragma once

#include <optional>

#include "draw/grid-scan.h"

namespace buffon::draw {

// Throws if the middle one of three increasing points is below the chord of the others.
void check_concave(const EvaluatedPoint& left, const EvaluatedPoint& middle,
                   const EvaluatedPoint& right);

class Hull {
 public:
  struct Proposal {
    double x;
    double log_envelope;
    double log_squeeze;
  };

  // Needs three or more increasing points with finite values. Toward an infinite bound, the
  // outermost chord must fall.
  Hull(EvaluatedPoints points, double lower, double upper);

  Proposal propose(Stream& stream) const;
  double log_envelope(double x) const;

  // Checks a value of the target against concavity, and tightens the hull by it if there is room.
  // If the point is too close to another to give a reliable chord, returns one to add instead.
  std::optional<double> add_point(const EvaluatedPoint& point);

 private:
  struct Line {
    static Line through(const EvaluatedPoint& anchor, const EvaluatedPoint& other);
    double at(double x) const { return anchor.y + slope * (x - anchor.x); }

    EvaluatedPoint anchor;
    double slope;
  };

  struct Segment {
    double peak;    // the end where the envelope is higher
    double extent;  // from there to the other end, with its sign
    double fall;    // expm1 of the change in the log envelope over that extent
    Line envelope;
    Line squeeze;
  };

  void rebuild();
  void add_segment(double left, double right, const Line& envelope, const Line& squeeze);

  EvaluatedPoints points_;
  double lower_;
  double upper_;
  std::vector<Segment> segments_;
  Numbers running_areas_;
};

}  // namespace buffon::draw
