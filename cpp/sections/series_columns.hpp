// What a section's series reads for each case. python/rheoduct/duct/_series.py makes the columns.
#pragma once

namespace rheoduct::series {

enum SeriesColumn {
  kOffset,     // z at Γ = 1; with a yield stress, ln τy.
  kScale,      // dz/dlnΓ.
  kThreshold,  // ln(h D_h/4) with a yield stress; for a constant series, a term to add.
  kPiece,      // Which of the table's polynomials holds the case.
  kShape0,     // The shape parameters of the fluid and the section; after them, any ln η∞.
  kShape1,
  kShape2,
  kShape3,
  kSeriesColumns
};

inline constexpr const char* kSeriesColumnNames[kSeriesColumns] = {
    "offset", "scale", "threshold", "piece", "shape_0", "shape_1", "shape_2", "shape_3"};

}  // namespace rheoduct::series
