#include "input/enclosure.h"
#include "support/constants.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace PhononGSIS::detail
{
  namespace
  {
    using E = Enclosure;

    const E no = {0, 0, 0}, yes = {1, 1, 0}, maybe = {0, 1, 1};

    /** The interval with these ends, in either order. */
    E
    between(const double a, const double b, const double rough)
    {
      const E result{
        std::min(a, b), std::max(a, b), std::min(rough, std::abs(b - a))};
      return std::isfinite(a + b) ? result : E::unbounded();
    }

    double
    magnitude(const E &a)
    {
      return std::max(-a.low, a.high);
    }

    E
    negative(const E &a)
    {
      return {-a.high, -a.low, a.rough};
    }

    E
    sum(const E &a, const E &b)
    {
      return between(a.low + b.low, a.high + b.high, a.rough + b.rough);
    }

    E
    product(const E &a, const E &b)
    {
      if (!a.is_bounded() || !b.is_bounded())
        return E::unbounded();
      const auto [low, high] = std::minmax(
        {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
      return between(
        low, high, a.rough * magnitude(b) + b.rough * magnitude(a));
    }

    /**
     * A smooth function of @p a, which takes the values from @p first to
     * @p last. If it @p is_gentle there it only passes on the roughness of
     * @p a, by a few times its mean slope.
     */
    E
    image(const E     &a,
          const double first,
          const double last,
          const bool   is_gentle)
    {
      const double share = !is_gentle  ? 1 :
                           a.rough > 0 ? 4 * a.rough / a.width() :
                                         0;
      return between(first, last, share * std::abs(last - first));
    }

    /**
     * A monotone function that is gentle over a given width of its argument.
     */
    template <double (*function)(double), int gentle_width>
    E
    monotone(const E *a, unsigned int /*n*/)
    {
      return image(
        *a, function(a->low), function(a->high), a->width() <= gentle_width);
    }

    /** Powers and logarithms are gentle far from their singularity at 0. */
    bool
    is_far_from_zero(const E &a)
    {
      return a.width() <= 0.8 * magnitude(a);
    }

    template <double (*function)(double)>
    E
    of_positive(const E *a, unsigned int /*n*/)
    {
      return image(*a,
                   function(std::max(a->low, 0.)),
                   function(a->high),
                   is_far_from_zero(*a));
    }

    /** A function that is constant between its jumps. */
    template <double (*function)(double)>
    E
    staircase(const E *a, unsigned int /*n*/)
    {
      return between(function(a->low), function(a->high), infinity);
    }

    double
    sign(const double x)
    {
      return x > 0 ? 1 : x < 0 ? -1 : 0;
    }

    double
    round_half_up(const double x)
    {
      return std::floor(x + 0.5);
    }

    E
    absolute(const E &a)
    {
      if (a.low >= 0 || a.high <= 0)
        return a.low >= 0 ? a : negative(a);
      return between(0, magnitude(a), a.rough + 2 * std::min(-a.low, a.high));
    }

    E
    power(const E &a, const double p)
    {
      const bool is_whole = p == std::floor(p);
      if (p < 0 && a.low <= 0 && a.high >= 0)
        return E::unbounded();
      const E    base = !is_whole            ? E{std::max(a.low, 0.), a.high} :
                        std::fmod(p, 2) == 0 ? absolute(a) :
                                               a;
      const bool is_gentle =
        (is_whole && p >= 0 && p <= 6) ||
        (is_far_from_zero(a) && std::abs(p) * a.width() <= 4 * magnitude(a));
      return image(a, std::pow(base.low, p), std::pow(base.high, p), is_gentle);
    }

    E
    power(const E *a, unsigned int /*n*/)
    {
      if (a[1].width() == 0)
        return power(a[0], a[1].low);
      const E exponent = product(a[1], of_positive<std::log>(a, 1));
      return monotone<std::exp, 4>(&exponent, 1);
    }

    /** cos(a - shift). */
    E
    wave(const E &a, const double shift)
    {
      if (!a.is_bounded())
        return {-1, 1, 2};
      const auto reaches = [&](const double phase) {
        return phase + 2 * pi * std::ceil((a.low - phase) / (2 * pi)) <= a.high;
      };
      const auto [low, high] =
        std::minmax({std::cos(a.low - shift), std::cos(a.high - shift)});
      return image(a,
                   reaches(shift + pi) ? -1 : low,
                   reaches(shift) ? 1 : high,
                   a.width() <= 6);
    }

    E
    smaller(const E &a, const E &b)
    {
      if (a.high <= b.low || b.high <= a.low)
        return a.high <= b.low ? a : b;
      return between(std::min(a.low, b.low),
                     std::min(a.high, b.high),
                     a.rough + b.rough +
                       std::min(a.high - b.low, b.high - a.low));
    }

    E
    larger(const E &a, const E &b)
    {
      return negative(smaller(negative(a), negative(b)));
    }

    template <E (*combine)(const E &, const E &)>
    E
    fold_all(const E *a, const unsigned int n)
    {
      E result = a[0];
      for (unsigned int i = 1; i < n; ++i)
        result = combine(result, a[i]);
      return result;
    }

    E
    less(const E &a, const E &b)
    {
      return a.high < b.low ? yes : a.low >= b.high ? no : maybe;
    }

    E
    opposite(const E &truth)
    {
      return {1 - truth.high, 1 - truth.low, truth.rough};
    }

    /** Smooth functions that vary are equal on no volume. */
    E
    equal(const E &a, const E &b)
    {
      if (a.width() == 0 && b.width() == 0)
        return a.low == b.low ? yes : no;
      return a.high < b.low || b.high < a.low || a.rough + b.rough == 0 ? no :
                                                                          maybe;
    }

    /** To muParser all but zero is true. */
    E
    truth(const E &a)
    {
      return opposite(equal(a, no));
    }

    /** deal.II's if, & and | round their arguments first. */
    E
    rounded_truth(const E &a)
    {
      return truth(staircase<std::round>(&a, 1));
    }

    E
    choice(const E &condition, const E &a, const E &b)
    {
      if (condition.width() == 0)
        return condition.low == 1 ? a : b;
      return between(
        std::min(a.low, b.low), std::max(a.high, b.high), infinity);
    }
  } // namespace

  Enclosure
  Enclosure::unbounded()
  {
    return {-infinity, infinity, infinity};
  }

  bool
  Enclosure::is_bounded() const
  {
    return width() < infinity;
  }

  EnclosureRule
  enclosure_rule(const std::string &name, const unsigned int n)
  {
    using Rules = std::map<std::string, EnclosureRule>;

    // clang-format off
    static const Rules unary = {
      {"-",     [](const E *a, unsigned int) { return negative(*a); }},
      {"abs",   [](const E *a, unsigned int) { return absolute(*a); }},
      {"cos",   [](const E *a, unsigned int) { return wave(*a, 0); }},
      {"sin",   [](const E *a, unsigned int) { return wave(*a, pi / 2); }},
      {"tan",   [](const E *a, unsigned int) { return product(wave(*a, pi / 2), power(wave(*a, 0), -1)); }},
      {"cosh",  [](const E *a, unsigned int) { const E b = absolute(*a); return image(*a, std::cosh(b.low), std::cosh(b.high), a->width() <= 4); }},
      {"exp",   monotone<std::exp, 4>},
      {"sinh",  monotone<std::sinh, 4>},
      {"tanh",  monotone<std::tanh, 3>},
      {"atan",  monotone<std::atan, 3>},
      {"asinh", monotone<std::asinh, 3>},
      {"erf",   monotone<std::erf, 3>},
      {"erfc",  monotone<std::erfc, 3>},
      {"sqrt",  of_positive<std::sqrt>},
      {"log",   of_positive<std::log>},
      {"ln",    of_positive<std::log>},
      {"log2",  of_positive<std::log2>},
      {"log10", of_positive<std::log10>},
      {"floor", staircase<std::floor>},
      {"ceil",  staircase<std::ceil>},
      {"int",   staircase<std::round>},
      {"rint",  staircase<round_half_up>},
      {"sign",  staircase<sign>}};
    static const Rules binary = {
      {"+",   fold_all<sum>},
      {"*",   fold_all<product>},
      {"-",   [](const E *a, unsigned int) { return sum(a[0], negative(a[1])); }},
      {"/",   [](const E *a, unsigned int) { return product(a[0], power(a[1], -1)); }},
      {"^",   power},
      {"pow", power},
      {"<",   fold_all<less>},
      {">",   [](const E *a, unsigned int) { return less(a[1], a[0]); }},
      {"<=",  [](const E *a, unsigned int) { return opposite(less(a[1], a[0])); }},
      {">=",  [](const E *a, unsigned int) { return opposite(less(a[0], a[1])); }},
      {"==",  fold_all<equal>},
      {"!=",  [](const E *a, unsigned int) { return opposite(equal(a[0], a[1])); }},
      {"&&",  [](const E *a, unsigned int) { return choice(truth(a[0]), truth(a[1]), no); }},
      {"||",  [](const E *a, unsigned int) { return choice(truth(a[0]), yes, truth(a[1])); }},
      {"&",   [](const E *a, unsigned int) { return choice(rounded_truth(a[0]), rounded_truth(a[1]), no); }},
      {"|",   [](const E *a, unsigned int) { return choice(rounded_truth(a[0]), yes, rounded_truth(a[1])); }}};
    static const Rules ternary = {
      {"if", [](const E *a, unsigned int) { return choice(rounded_truth(a[0]), a[1], a[2]); }},
      {"?",  [](const E *a, unsigned int) { return choice(truth(a[0]), a[1], a[2]); }}};
    // clang-format on
    static const Rules any_number = {{"min", fold_all<smaller>},
                                     {"max", fold_all<larger>},
                                     {"sum", fold_all<sum>}};

    for (const auto &[rules, fits] : {std::pair{&unary, n == 1},
                                      {&binary, n == 2},
                                      {&ternary, n == 3},
                                      {&any_number, n > 0}})
      if (fits && rules->count(name) > 0)
        return rules->at(name);
    return [](const E * /*arguments*/, unsigned int /*n*/) {
      return E::unbounded();
    };
  }
} // namespace PhononGSIS::detail
