#pragma once

#include "learners/tree/cases.h"
#include "learners/tree/grow.h"
#include "learners/tree/model.h"

namespace rowfeed::tree {

Model Train(const Job& job, const Progress& progress);

}  // namespace rowfeed::tree
