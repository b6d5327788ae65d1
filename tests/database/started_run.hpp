#pragma once

#include "database/run_writer.hpp"

namespace runnel {

// The machine's owner goes at once, but its run still keeps others from starting.
inline Result<RunWriter> started_run(const std::string& database_path, const RunSubject& subject,
                                     const RunRecipe& recipe = {}) {
  RUNNEL_TRY(const MachineOwner owner, MachineOwner::take(database_path, subject.machine));
  return RunWriter::begin(owner, subject, recipe);
}

}  // namespace runnel
