package org.mcprox.protein;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mcprox.InputException;
import org.mcprox.io.internal.Messages;
import org.mcprox.protein.internal.alignment.Letters;
import org.mcprox.protein.internal.files.ProteinFiles;

/** Reads the names of mutants, and scores them against a model's wild type. */
final class Mutants {
  private static final Pattern CHANGE = Pattern.compile("([A-Za-z])(\\d{1,9})([A-Za-z*=-])");

  private final ProteinFiles model;
  private final byte[] codes;
  private final int[] original;

  Mutants(ProteinFiles model) {
    if (model.wildType().isEmpty()) {
      throw new InputException(
          "This model has no wild type to mutate: fit it again, with --focus naming that sequence.");
    }
    this.model = model;
    codes = Letters.codes(model.alphabet());
    original =
        model
            .wildType()
            .chars()
            .map(
                letter ->
                    state((char) letter) >= 0
                        ? state((char) letter)
                        : Letters.gap(model.alphabet()))
            .toArray();
  }

  /** NaN if some position is no site, or becomes a stop. */
  double change(String name, String place) {
    int[] sequence = original.clone();
    Set<Integer> seen = new HashSet<>();
    double change = 0;
    for (String part :
        name.matches("(?i)wt|wild.?type")
            ? new String[0]
            : name.strip().split("\\s*[:;,/+ ]\\s*", -1)) {
      Matcher match = CHANGE.matcher(part);
      if (!match.matches()) {
        throw refusal(place, name, "is not written as W2A, or as W2A:A11W for several changes");
      }
      int position = Integer.parseInt(match.group(2));
      char from = match.group(1).charAt(0);
      char to = match.group(3).equals("=") ? from : match.group(3).charAt(0);
      int site = Arrays.binarySearch(model.sites().residues(), position);
      char own = site >= 0 ? model.wildType().charAt(site) : unmodelled(position, from);
      if (own != '-'
          && Character.toUpperCase(own) != Character.toUpperCase(from)
          && (state(own) < 0 || state(own) != state(from))) {
        throw refusal(
            place,
            name,
            "has "
                + from
                + " at "
                + position
                + ", but the wild type has "
                + Character.toUpperCase(own)
                + ". "
                + (model.sites().focus().isEmpty()
                    ? "Without --focus, the fit took its first sequence for the wild type, numbered by column"
                    : "Positions are the residue numbers of "
                        + Messages.quote(model.sites().focusName())
                        + ", counted from the start in its header"));
      } else if (!seen.add(position)) {
        throw refusal(place, name, "changes position " + position + " twice");
      } else if (to != '*' && state(to) < 0) {
        throw refusal(
            place,
            name,
            "has " + to + ", which is not in the alphabet " + model.alphabet().letters());
      }
      change +=
          site < 0 || own == '-' || to == '*' ? Double.NaN : substitute(sequence, site, state(to));
    }
    return change;
  }

  /** The focus's residue at a position that is no site, where it is known. */
  private char unmodelled(int position, char otherwise) {
    int[] places = model.sites().placesInFocus();
    int at = places.length == 0 ? -1 : position - model.sites().residues()[0] + places[0];
    return at >= 0 && at < model.sites().inserts().length()
        ? model.sites().inserts().charAt(at)
        : otherwise;
  }

  private double substitute(int[] sequence, int site, int state) {
    double change =
        model.potts().localEnergy(sequence, site, state)
            - model.potts().localEnergy(sequence, site, sequence[site]);
    sequence[site] = state;
    return change;
  }

  private int state(char letter) {
    return letter < codes.length ? codes[letter] : -1;
  }

  private static InputException refusal(String place, String name, String cause) {
    return new InputException(
        "At " + place + ": the mutant " + Messages.quote(name) + " " + cause + ".");
  }
}
