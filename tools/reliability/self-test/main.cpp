#include <cstdio>
#include <stdexcept>

#include "engine/native-function.h"
#include "linalg/matrix.h"
#include "program/operation.h"
#include "self-test.h"

namespace buffon {

// The real versions of these need R's LAPACK, which the self-test does not link.
Matrix product(const Matrix&, const Matrix&) { throw std::logic_error("no LAPACK"); }
Matrix covariance(const Matrix&) { throw std::logic_error("no LAPACK"); }
std::optional<std::vector<double>> relative_eigenvalues(const Matrix&, const Matrix&) {
  throw std::logic_error("no LAPACK");
}
std::vector<std::complex<double>> eigenvalues(const Matrix&) {
  throw std::logic_error("no LAPACK");
}

namespace self_test {
namespace {

int passed = 0;
int failed = 0;

Slot as_slot(double number) { return number > 0 ? static_cast<Slot>(number) - 1 : kNoSlot; }

}  // namespace

void check(bool holds, const std::string& what) {
  ++(holds ? passed : failed);
  if (!holds) std::printf("Failed: %s\n", what.c_str());
}

Numbers Cases::numbers() {
  double size = 0;
  file_.read(reinterpret_cast<char*>(&size), sizeof size);
  Numbers values(static_cast<std::size_t>(size));
  file_.read(reinterpret_cast<char*>(values.data()),
             static_cast<std::streamsize>(values.size() * sizeof size));
  return values;
}

std::string Cases::text() {
  const Numbers codes = numbers();
  return {codes.begin(), codes.end()};
}

std::unique_ptr<UserFunction> Cases::function() {
  Program program{};
  program.output = count() - 1;
  for (const double size : numbers()) {
    const Numbers constant = numbers();
    if (constant.empty()) {
      program.slots.push_back({static_cast<std::size_t>(size), nullptr});
    } else {
      program.add_constant(constant.data(), constant.size());
    }
  }
  for (const double result : numbers()) {
    Instruction instruction{&find_operation(text()), as_slot(result), {}, {}};
    for (const double operand : numbers()) instruction.operands.push_back(as_slot(operand));
    for (const double setting : numbers())
      instruction.settings.push_back(static_cast<int>(setting));
    program.code.push_back(instruction);
  }
  return std::make_unique<NativeFunction>(std::make_shared<const ExecutionPlan>(program), 0);
}

}  // namespace self_test
}  // namespace buffon

// The arguments are "paths", or "test" and a file of cases, or "time", a file and a job's name.
int main(int count, char** arguments) {
  using namespace buffon::self_test;
  const std::vector<std::string> words(arguments + 1, arguments + count);
  if (words.at(0) == "paths") {
    for (const std::string& path : buffon::simd_paths()) std::puts(path.c_str());
    return 0;
  }
  Cases cases(words.at(1));
  const std::string path = buffon::choose_simd_path();
  if (words[0] == "time") {
    time_job(cases, words.at(2));
    return 0;
  }
  test_foundations(cases);
  test_algorithms(cases);
  std::printf("%s: %d passed, %d failed\n", path.c_str(), passed, failed);
  return failed > 0 ? 1 : 0;
}
