#pragma once

#include <functional>
#include <utility>

namespace rowfeed::tree {

// Told what share of a piece of work is done. Any thread may call it, but one at a time.
using Progress = std::function<void(double done)>;

// For work too short to report.
inline void NoProgress(double /*done*/) {}

// Divides a piece of work into steps that follow one another.
class Steps {
 public:
  // `total` is the sum of the steps' sizes.
  Steps(Progress whole, double total) : whole_(std::move(whole)), total_(total) {}

  // Valid while this is.
  Progress Next(double size) {
    const double before = std::exchange(started_, started_ + size);
    return [this, before, size](double done) { whole_((before + done * size) / total_); };
  }

 private:
  Progress whole_;
  double total_;
  double started_ = 0;
};

}  // namespace rowfeed::tree
