#pragma once

#include <phonon_gsis/base/parameters.h>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace PhononGSIS
{
  /**
   * The named models of one kind that a parameter file can choose from. A
   * model is the function that declares its entries and the function, of type
   * @p Signature, that builds it from them.
   */
  template <typename Signature>
  class Registry
  {
  public:
    using Declare = std::function<void(Parameters &)>;
    using Create  = std::function<Signature>;

    /** Returns true, so that a registration can initialize a constant. */
    bool
    add(const std::string &name, const Declare &declare, const Create &create)
    {
      models[name] = {declare, create};
      return true;
    }

    std::vector<std::string>
    names() const
    {
      std::vector<std::string> all;
      all.reserve(models.size());
      for (const auto &model : models)
        all.push_back(model.first);
      return all;
    }

    void
    declare_parameters(Parameters &prm) const
    {
      for (const auto &model : models)
        if (model.second.first)
          model.second.first(prm);
    }

    const Create &
    operator[](const std::string &name) const
    {
      return models.at(name).second;
    }

  private:
    std::map<std::string, std::pair<Declare, Create>> models;
  };
} // namespace PhononGSIS
