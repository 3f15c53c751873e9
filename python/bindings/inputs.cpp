// Python's functions, arrays and solutions as inputs. A setting names each by its key in a dict.
#include "bindings.hpp"
#include "output/results/solution_function.hpp"
#include "output/results/stored_inputs.hpp"

namespace spinfinity::python {
namespace {

/// Runs Python from any thread.
template <class Body>
std::invoke_result_t<Body> in_python(const Body& body) {
  const py::gil_scoped_acquire held;
  try {
    return body();
  } catch (const py::error_already_set& error) {
    throw UserException{error};
  }
}

/// Any thread may drop it.
std::shared_ptr<const py::object> shared_object(py::object object) {
  return {new py::object(std::move(object)), [](const py::object* held) {
            const py::gil_scoped_acquire with_gil;
            delete held;
          }};
}

Columns<double> call_on_arrays(const py::object& function, const Columns<double>& points) {
  py::list arrays;
  for (const std::vector<double>& line : points) arrays.append(Doubles{line});
  Columns<double> parts;
  for (const py::handle part : function(arrays)) {
    const py::buffer_info buffer = part.cast<py::buffer>().request();
    const double* const first = doubles_of(buffer, points[0].size());
    parts.emplace_back(first, first + points[0].size());
  }
  return parts;
}

class PythonInputs final : public StoredInputs {
 public:
  PythonInputs(const py::dict& objects, const Context& context)
      : StoredInputs([context] { return context.registry(); }), objects_(shared_object(objects)) {}

  [[nodiscard]] std::optional<std::string> samples(
      const Value& setting, const std::filesystem::path& directory) const override {
    if (!holds(setting.at("samples"))) return StoredInputs::samples(setting, directory);
    return in_python([&] { return object(setting.at("samples")).cast<std::string>(); });
  }

  [[nodiscard]] std::optional<GivenFunction> function(const Value& setting,
                                                      const Need& need) const override {
    if (holds(setting.at("result"))) {
      const auto copy = in_python([&] { return copier_of(object(setting.at("result"))); });
      return solution_function(copy(), setting, need);
    }
    if (!holds(setting.at("function"))) return StoredInputs::function(setting, need);
    return in_python([&] {
      const py::object own = object(setting.at("function"));
      const py::tuple bound = own.attr("bind")(need.time, need.space, need.periodic);
      GivenFunction found{.arguments = bound[0].cast<std::vector<std::string>>(),
                          .has_exact_names = own.attr("has_exact_names").cast<bool>(),
                          .error = bound[2].cast<double>()};
      found.rounded = [call = shared_object(bound[1])](const Columns<double>& points) {
        return in_python([&] { return call_on_arrays(*call, points); });
      };
      return found;
    });
  }

 private:
  [[nodiscard]] bool holds(const Value& key) const {
    return key.is_text() && in_python([&] { return objects_->contains(py::bytes(key.text())); });
  }
  [[nodiscard]] py::object object(const Value& key) const {
    return (*objects_)[py::bytes(key.text())];
  }

  std::shared_ptr<const py::object> objects_;
};

}  // namespace

std::shared_ptr<const Supplier> supplier_of(const py::dict& objects, const Context& context) {
  return std::make_shared<const PythonInputs>(objects, context);
}

}  // namespace spinfinity::python
