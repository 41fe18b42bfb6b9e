#pragma once
#include <cstdlib>
#include <string>
inline double tune_env(const std::string& n, double d) {
  const char* v = std::getenv(("TP_" + n).c_str());
  return v ? std::atof(v) : d;
}
#define TUNE(n, d)                          \
  ([] {                                     \
    static const double v = tune_env(n, d); \
    return v;                               \
  }())
