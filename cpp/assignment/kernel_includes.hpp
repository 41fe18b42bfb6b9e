// Everything that the kernels use. The AVX2 build includes this before it turns AVX2 on, so that
// only the kernels themselves hold instructions that another processor might lack.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "assignment/audit.hpp"
#include "assignment/choices.hpp"
#include "assignment/crowding.hpp"
#include "assignment/lanes.hpp"
#include "assignment/ledger.hpp"
#include "assignment/seating.hpp"
#include "model/sorted.hpp"
