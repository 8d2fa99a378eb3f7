// The remarks that the kernels of lines and networks make.
#pragma once

#include "runtime/threads.hpp"

namespace rheoduct {

// What a case may need said of it, and the name by which Python finds the words.
#define RHEODUCT_REMARKS(X)         \
  X(kBeyondLaw, "law")              \
  X(kBeyondFit, "fit")              \
  X(kBeyondFitting, "fitting")      \
  X(kBeyondPump, "pump curve")      \
  X(kViscousPump, "viscous pump")   \
  X(kBeyondDerating, "derating")    \
  X(kRelief, "relief")              \
  X(kHoldsBack, "holds back")       \
  X(kDeposits, "deposits")          \
  X(kLaminarBed, "laminar bed")     \
  X(kBeyondSolids, "solids")        \
  X(kWeakPump, "weak pump")         \
  X(kNoRestart, "no restart")       \
  X(kBeyondMeasured, "measured")    \
  X(kBeyondLayer, "layer")          \
  X(kPolymerFilm, "polymer film")   \
  X(kOtherFlows, "other flows")     \
  X(kCrest, "crest")                \
  X(kBoils, "boils")                \
  X(kSuctionBoils, "suction boils") \
  X(kChokes, "chokes")              \
  X(kOverRating, "over rating")

#define RHEODUCT_REMARK(remark, name) remark,
enum Remark { RHEODUCT_REMARKS(RHEODUCT_REMARK) kRemarks };
#undef RHEODUCT_REMARK
#define RHEODUCT_REMARK(remark, name) name,
constexpr const char* kRemarkNames[kRemarks] = {RHEODUCT_REMARKS(RHEODUCT_REMARK)};
#undef RHEODUCT_REMARK
static_assert(kRemarks <= kMostRemarks);

}  // namespace rheoduct
