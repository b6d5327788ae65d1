#pragma once

#include "production/calibration/prints.hpp"
#include "slicer/calibration/coupon.hpp"

namespace runnel {

struct CouponRequest {
  TestPrintRequest print;
  std::optional<double> layer_um;
  std::optional<std::string> sheet_path;
};

struct CouponReport {
  TestPrintReport print;
  std::string sheet_path;
  Rings rings;
  std::vector<CouponChannel> channels;
  std::vector<std::string> assumed;  // The guessed profile values that the predictions rest on.
};

[[nodiscard]] Result<CouponReport> write_coupon(const CouponRequest& request,
                                                const Progress& progress = {});
[[nodiscard]] Json json_of(const CouponReport& report);

}  // namespace runnel
