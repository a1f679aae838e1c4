// The part of LIBLINEAR's C API that rowfeed uses. Its structs change between versions; these are 2.30's.
#pragma once

#include <string>

#include "support/library.h"

namespace rowfeed::liblinear {

struct LiblinearApi {
  static constexpr int kVersion = 230;

  struct Node {
    int index;  // from 1 and ascending; -1 ends a row
    double value;
  };
  struct Problem {
    int row_count;
    int feature_count;  // with the bias feature
    double* labels;
    Node** rows;
    double bias;
  };
  struct Parameter {
    int solver;
    double tolerance;
    double cost;
    int class_weight_count;
    int* class_weight_labels;
    double* class_weights;
    double margin;
    double* initial_solution;
  };

  explicit LiblinearApi(const std::string& path) {
    const Library library(path);
    const int version = *library.Find<int>("liblinear_version");
    if (version != kVersion) {
      library.Refuse("its liblinear_version is " + std::to_string(version) + ", and rowfeed can use only " +
                     std::to_string(kVersion));
    }
    library.Bind(set_printer, "set_print_string_function");
    library.Bind(check, "check_parameter");
    library.Bind(train, "train");
    library.Bind(class_count, "get_nr_class");
    library.Bind(labels, "get_labels");
    library.Bind(weight, "get_decfun_coef");
    library.Bind(intercept, "get_decfun_bias");
  }

  void (*set_printer)(void (*print)(const char*));
  const char* (*check)(const Problem* problem, const Parameter* parameter);
  void* (*train)(const Problem* problem, const Parameter* parameter);
  int (*class_count)(const void* model);
  void (*labels)(const void* model, int* out);
  double (*weight)(const void* model, int feature, int output);
  double (*intercept)(const void* model, int output);
};

}  // namespace rowfeed::liblinear
