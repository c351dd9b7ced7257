package org.mcprox.mixed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.mcprox.InputException;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.Json;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.mixed.internal.design.Effect;
import org.mcprox.mixed.internal.design.Grouping;
import org.mcprox.mixed.internal.design.Learned;
import org.mcprox.mixed.internal.design.Recipe;
import org.mcprox.mixed.internal.family.Distribution;
import org.mcprox.mixed.internal.formula.Expression;
import org.mcprox.mixed.internal.formula.Functions;
import org.mcprox.mixed.internal.formula.Parser;

/**
 * A mixed model as model.json. Columns are stored one by one, so no expansion rule is needed to
 * read it.
 */
final class StoredModel {
  static final String KIND = "mixed";

  private final ModelFile file;
  private final Map<String, List<String>> factors = new LinkedHashMap<>();

  private final Map<String, double[]> constants = new LinkedHashMap<>();

  private StoredModel(ModelFile file) {
    this.file = file;
  }

  static OutputFile file(MixedModel model) {
    Recipe recipe = model.recipe;
    Map<String, Object> content = new LinkedHashMap<>();
    content.put("formula", recipe.formula());
    content.put("success", recipe.success());
    content.put("family", model.family().name().toLowerCase(Locale.ROOT));
    if (model.distribution.hasDispersion()) {
      content.put("dispersion", model.dispersion());
    }
    content.put(
        "constants",
        recipe.learned().constants().entrySet().stream()
            .map(call -> Map.of("call", call.getKey(), "values", call.getValue()))
            .toList());
    content.put(
        "factors",
        recipe.learned().factors().entrySet().stream()
            .map(factor -> Map.of("variable", factor.getKey(), "levels", factor.getValue()))
            .toList());
    content.put("effects", stored(recipe.effects()));
    content.put("beta", model.beta);
    content.put("offsets", sources(recipe.offsets()));
    List<Map<String, Object>> random = new ArrayList<>();
    for (RandomEffects term : model.random()) {
      Map<String, Object> entry = new LinkedHashMap<>();
      entry.put("group", term.group());
      entry.put("variables", sources(term.grouping().variables()));
      entry.put("effects", stored(term.grouping().effects()));
      entry.put("levels", term.grouping().levels());
      entry.putAll(term.stored());
      random.add(entry);
    }
    content.put("random", random);
    return Json.model(KIND, model.failure, content);
  }

  private static List<Map<String, Object>> stored(List<Effect> effects) {
    return effects.stream()
        .map(
            effect ->
                Map.<String, Object>of(
                    "name", effect.name(),
                    "term", effect.term(),
                    "variables",
                        sources(effect.parts().stream().map(Effect.Part::variable).toList()),
                    "levels", effect.parts().stream().map(Effect.Part::level).toList()))
        .toList();
  }

  private static List<String> sources(List<Expression> variables) {
    return variables.stream().map(Expression::source).toList();
  }

  static MixedModel read(ModelFile file) {
    return new StoredModel(file).model();
  }

  private MixedModel model() {
    for (ModelFile factor : file.objects("factors")) {
      factors.put(variable(factor.text("variable"), true).source(), factor.texts("levels"));
    }
    for (ModelFile call :
        file.has("constants") ? file.objects("constants") : List.<ModelFile>of()) {
      constants.put(call.text("call"), call.numbers("values"));
    }
    String name = file.has("family") ? file.text("family") : "binomial";
    Family family =
        Arrays.stream(Family.values())
            .filter(each -> each.name().equalsIgnoreCase(name))
            .findFirst()
            .orElseThrow(() -> file.damaged("'family' is " + Messages.quote(name)));
    List<Effect> effects = effects(file);
    List<RandomEffects> random = file.objects("random").stream().map(this::random).toList();
    Recipe recipe =
        new Recipe(
            file.text("formula"),
            file.text("success"),
            effects,
            file.texts("offsets").stream().map(source -> variable(source, false)).toList(),
            random.stream().map(RandomEffects::grouping).toList(),
            new Learned(factors, constants, false));
    return new MixedModel(
        Distribution.of(family),
        file.has("dispersion") ? file.number("dispersion") : Double.POSITIVE_INFINITY,
        recipe,
        file.numbers("beta", effects.size()),
        random,
        file.failure());
  }

  private RandomEffects random(ModelFile term) {
    List<Expression> variables =
        term.texts("variables").stream().map(source -> variable(source, true)).toList();
    List<List<String>> levels = term.textLists("levels");
    List<Effect> effects = effects(term);
    if (levels.stream().anyMatch(level -> level.size() != Math.max(1, variables.size()))
        || new HashSet<>(levels).size() != levels.size()
        || effects.isEmpty()
        || (variables.isEmpty() && effects.size() > 1)) {
      throw file.damaged("the 'levels' or 'effects' of a random term do not suit its 'variables'");
    }
    int known = term.numbers("means").length == 0 ? 0 : levels.size() * effects.size();
    return new RandomEffects(
        new Grouping(term.text("group"), variables, levels, effects),
        term.numbers("factor", effects.size() * effects.size()),
        term.flag("correlated"),
        term.numbers("means", known),
        term.numbers("sds", known));
  }

  private List<Effect> effects(ModelFile owner) {
    List<Effect> effects = new ArrayList<>();
    for (ModelFile effect : owner.objects("effects")) {
      List<String> sources = effect.texts("variables");
      int[] levels = effect.integers("levels");
      List<Effect.Part> parts = new ArrayList<>();
      for (int i = 0; i < Math.min(levels.length, sources.size()); i++) {
        Expression variable = variable(sources.get(i), levels[i] >= 0);
        if (levels[i] < factors.getOrDefault(variable.source(), List.of()).size()) {
          parts.add(new Effect.Part(variable, levels[i]));
        }
      }
      if (parts.size() != levels.length || parts.size() != sources.size()) {
        throw file.damaged(
            "the 'levels' of "
                + Messages.quote(effect.text("name"))
                + " do not suit its 'variables'");
      }
      effects.add(new Effect(effect.text("name"), effect.text("term"), parts));
    }
    return effects;
  }

  private Expression variable(String source, boolean mayBeFactor) {
    try {
      Expression variable = Parser.parse(source);
      return mayBeFactor
          ? Functions.requireVariable(variable)
          : Functions.requireArithmetic(variable);
    } catch (InputException e) {
      throw new InputException(
          file.damaged(Messages.quote(source) + " is not a variable").getMessage() + "", e);
    }
  }
}
