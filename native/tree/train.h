#pragma once

#include "tree/cases.h"
#include "tree/grow.h"
#include "tree/model.h"

namespace rowfeed::tree {

Model Train(const Job& job, const Progress& progress);

}  // namespace rowfeed::tree
