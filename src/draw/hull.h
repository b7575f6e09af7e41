// The envelope of adaptive rejection sampling without derivatives: Gilks (1992), "Derivative-free
// adaptive rejection sampling for Gibbs sampling". A concave function is above its chords between
// their ends, and below them beyond.
#pragma once

#include "draw/survey.h"

namespace buffon::draw {

// Throws if the middle one of three increasing points is below the chord of the others.
void check_concave(const Sighting& left, const Sighting& middle, const Sighting& right);

class Hull {
 public:
  struct Proposal {
    double x;
    double log_envelope;
    double log_squeeze;
  };

  // From three or more increasing points with finite values, of which the outer ones fall toward an
  // infinite bound.
  Hull(Sightings points, double lower, double upper);

  Proposal propose(Stream& stream) const;
  double log_envelope(double x) const;

  // Checks a value of the target against concavity, and tightens the hull by it if there is room.
  // If the point is too close to another to give a reliable chord, returns one to learn instead.
  std::optional<double> learn(const Sighting& sighting);

 private:
  struct Line {
    static Line through(const Sighting& anchor, const Sighting& other);
    double at(double x) const { return anchor.y + slope * (x - anchor.x); }

    Sighting anchor;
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

  Sightings points_;
  double lower_;
  double upper_;
  std::vector<Segment> segments_;
  Numbers running_areas_;
};

}  // namespace buffon::draw
