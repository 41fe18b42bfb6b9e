#include <pybind11/pybind11.h>

namespace trainplan {
void bind_evaluator(pybind11::module_& module);
void bind_paper(pybind11::module_& module);
void bind_pricing(pybind11::module_& module);
void bind_problem(pybind11::module_& module);
void bind_search(pybind11::module_& module);
}  // namespace trainplan

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled core of trainplan. Private: use the functions in `trainplan`.";
  trainplan::bind_problem(module);
  trainplan::bind_search(module);
  trainplan::bind_evaluator(module);
  trainplan::bind_paper(module);
  pybind11::module_ pricing =
      module.def_submodule("pricing", "The exact assignment's inner loops.");
  trainplan::bind_pricing(pricing);
}
