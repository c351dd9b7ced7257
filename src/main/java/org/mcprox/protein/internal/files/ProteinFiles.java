package org.mcprox.protein.internal.files;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.Json;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.io.internal.Npy;
import org.mcprox.protein.Alphabet;
import org.mcprox.protein.internal.alignment.Sites;
import org.mcprox.protein.internal.model.MemoryPlan;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.protein.internal.tempering.Profiles;

/**
 * A protein model on disk: model.json, with its parameters beside it as NumPy arrays.
 *
 * @param wildType the letters that mutants are of; empty if unknown
 * @param profiles null unless it was fitted with tempering
 */
public record ProteinFiles(
    Alphabet alphabet,
    Sites sites,
    PottsParameters potts,
    String wildType,
    String failure,
    @Nullable Profiles profiles) {
  private static final String PROFILES = "profiles.npy";
  private static final String KIND = "protein";
  private static final String COUPLINGS = "couplings.npy";
  private static final String FIELDS = "fields.npy";

  public List<OutputFile> files() {
    int q = potts.states();
    Map<String, Object> content = new LinkedHashMap<>();
    content.put("alphabet", alphabet.letters());
    content.put("width", sites.width());
    content.put("columns", sites.columns());
    content.put("numbers", sites.numbers());
    content.put("focusName", sites.focusName());
    content.put("focus", sites.focus());
    content.put("wildType", wildType);
    content.put("residues", sites.residues());
    content.put("inserts", sites.inserts());
    if (profiles != null) {
      content.put("profiles", profiles.count());
    }
    Npy.Pieces blocks =
        (pair, block) -> System.arraycopy(potts.couplings(), pair * q * q, block, 0, q * q);
    List<OutputFile> files =
        new ArrayList<>(
            List.of(
                Json.model(KIND, failure, content),
                Npy.streamed(COUPLINGS, blocks, Pairs.count(sites.count()), q, q),
                Npy.of(FIELDS, potts.fields(), sites.count(), q)));
    if (profiles != null) {
      files.add(Npy.of(PROFILES, profiles.logs(), profiles.count(), sites.count(), q));
    }
    return files;
  }

  public static ProteinFiles read(Path folder) {
    ModelFile file = ModelFile.read(folder, KIND);
    String letters = file.text("alphabet");
    Alphabet alphabet;
    try {
      alphabet = new Alphabet(letters);
    } catch (InputException e) {
      throw file.damaged(String.valueOf(e.getMessage()));
    }
    Sites sites =
        new Sites(
            file.integer("width"),
            file.integers("columns"),
            file.integers("numbers"),
            file.text("focusName"),
            file.text("focus"),
            file.integers(file.has("residues") ? "residues" : "numbers"),
            file.has("inserts") ? file.text("inserts") : "");
    int count = sites.count();
    if (count < 2
        || sites.numbers().length != count
        || !(sites.focus().isEmpty() || sites.focus().length() == count)
        || !rises(sites.numbers())
        || sites.residues().length != count
        || !rises(sites.residues())
        || !rises(sites.columns())
        || sites.columns()[count - 1] >= sites.width()) {
      throw file.damaged("its columns, numbers and focus do not fit together");
    }
    int q = alphabet.size();
    float[] fields = Npy.readFloats(file.sibling(FIELDS), count, q);
    MemoryPlan.require(count, q, 1);
    float[] couplings = Npy.readFloats(file.sibling(COUPLINGS), Pairs.count(count), q, q);
    String wildType = file.text(file.has("wildType") ? "wildType" : "focus");
    if (!wildType.isEmpty() && wildType.length() != count) {
      throw file.damaged("'wildType' does not have a letter for each site");
    }
    int components = file.has("profiles") ? file.integer("profiles") : 0;
    if (components < 0 || components > Profiles.MOST) {
      throw file.damaged("'profiles' is " + components);
    }
    return new ProteinFiles(
        alphabet,
        sites,
        new PottsParameters(count, q, couplings, fields),
        wildType,
        file.failure(),
        components == 0
            ? null
            : new Profiles(count, q, Npy.readFloats(file.sibling(PROFILES), components, count, q)));
  }

  private static boolean rises(int[] values) {
    return IntStream.range(0, values.length)
        .allMatch(at -> values[at] > (at == 0 ? -1 : values[at - 1]));
  }
}
