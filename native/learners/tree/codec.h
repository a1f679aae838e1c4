// A model's bytes: little-endian float64 words, laid out as docs/decision-tree.md says.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "learners/tree/model.h"
#include "rowfeed.h"

namespace rowfeed::tree {

std::vector<uint8_t> Encode(const Model& model);

// Throws unless the bytes are a model that training on this schema could have made.
Model Decode(const uint8_t* bytes, int64_t size, const rowfeed_table& schema);

// A line of JSON for the model, then one for each classifier. src/learners/tree/read-details.ts has their types.
std::string ToJson(const Model& model);

// Version 1 has the same layout, but is for cells that are rounded to float32.
constexpr int kFormatVersion = 2;

}  // namespace rowfeed::tree
