// Most real numbers fit in eight characters. These do the arithmetic for many of them at once, on vector instructions
// where the processor has them. Both paths give the same results.
#pragma once

#include <cstdint>

namespace rowfeed {

// Sets digits[i] to ShortDigits(values[i]); see print_number.h.
using ShortPrinter = void (*)(const double* values, int64_t count, uint64_t* digits);

// Sets values[i] to the number in the first sizes[i] bytes of words[i], from 1 to 8, with "." as the decimal mark.
// Gives NaN for anything but digits with an optional sign and decimals; ParseNumber() may yet read that.
using ShortParser = void (*)(const uint64_t* words, const int64_t* sizes, int64_t count, double* values);

ShortPrinter ChooseShortPrinter();
ShortParser ChooseShortParser();

}  // namespace rowfeed
