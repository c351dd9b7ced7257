package org.mcprox.protein;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.io.Column;
import org.mcprox.io.OutputFile;
import org.mcprox.io.Table;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.protein.internal.alignment.Letters;
import org.mcprox.protein.internal.alignment.Sites;
import org.mcprox.protein.internal.files.ProteinFiles;
import org.mcprox.protein.internal.model.ContactScores;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.protein.internal.tempering.Profiles;

/**
 * A full Potts model: a sequence's probability is proportional to exp(-energy), and its energy is
 * minus the sum of its fields and couplings. Sites and states are counted from 0. Immutable.
 */
public final class ProteinModel {
  private final Alphabet alphabet;
  private final Sites sites;
  private final PottsParameters potts;
  private final double[] scores;
  private final String failure;

  private final ProteinFiles stored;

  ProteinModel(ProteinFiles stored) {
    this.stored = stored;
    failure = stored.failure();
    alphabet = stored.alphabet();
    sites = stored.sites();
    potts = stored.potts();
    scores = ContactScores.of(potts, Letters.gap(alphabet));
  }

  /** Opens the folder that a fit or {@link #save} wrote. */
  public static ProteinModel load(Path folder) {
    return new ProteinModel(ProteinFiles.read(folder));
  }

  /** Writes model.json, couplings.npy and fields.npy. */
  public void save(Path folder) {
    ResultFolder.write(folder, files());
  }

  /** The verdict of the fit that made this model, if that did not converge. */
  public Optional<String> warning() {
    return failure.isEmpty() ? Optional.empty() : Optional.of(failure);
  }

  public Alphabet alphabet() {
    return alphabet;
  }

  /** The number of sites. */
  public int length() {
    return sites.count();
  }

  /** What each site is called in the results: from 1, or from the focus sequence's header. */
  public int[] numbers() {
    return sites.numbers().clone();
  }

  /** The focus sequence's letter at each site, if there was one. */
  public Optional<String> focus() {
    return sites.focus().isEmpty() ? Optional.empty() : Optional.of(sites.focus());
  }

  public double field(int site, int state) {
    return potts
        .fields()[
        Objects.checkIndex(site, length()) * potts.states()
            + Objects.checkIndex(state, potts.states())];
  }

  /** The coupling of a state at one site with a state at another; 0 within a site. */
  public double coupling(int site, int state, int other, int otherState) {
    Objects.checkIndex(state, potts.states());
    Objects.checkIndex(otherState, potts.states());
    boolean same = Objects.checkIndex(site, length()) == Objects.checkIndex(other, length());
    return same ? 0 : potts.coupling(site, state, other, otherState);
  }

  /**
   * The contact score of two sites: their block's Frobenius norm in the zero-sum gauge, without the
   * gap, less the average product correction. It is 0 for a site with itself.
   */
  public double score(int site, int other) {
    boolean same = Objects.checkIndex(site, length()) == Objects.checkIndex(other, length());
    return same ? 0 : scores[Pairs.index(Math.min(site, other), Math.max(site, other))];
  }

  /** All pairs whose numbers differ by at least {@code separation}, the highest score first. */
  public List<Contact> contacts(int separation) {
    List<Contact> contacts = new ArrayList<>();
    int[] numbers = sites.numbers();
    for (int low = 0; low < length(); low++) {
      for (int high = low + 1; high < length(); high++) {
        if (numbers[high] - numbers[low] >= separation) {
          contacts.add(new Contact(numbers[low], numbers[high], score(low, high)));
        }
      }
    }
    contacts.sort(Comparator.comparingDouble(Contact::score).reversed());
    return Collections.unmodifiableList(contacts);
  }

  /** Reads sequences to score, in any format of {@link Alignment#read}, in the model's alphabet. */
  public Alignment read(Path file) {
    return Alignment.read(file, alphabet, null, true);
  }

  /**
   * The energy of each sequence: the lower, the more like the family. The sequences have the
   * model's sites, all the columns of the alignment that it was fitted to, or all the residues of
   * its focus.
   */
  public Energies energies(Alignment sequences) {
    return new Energies(sequences.names(), potts.energies(statesOf(sequences)));
  }

  /** The change in energy of every single mutant of one of the sequences. */
  public MutantScan scan(Alignment sequences, int index) {
    byte[] states = statesOf(sequences);
    Objects.checkIndex(index, sequences.size());
    int[] sequence = new int[length()];
    Arrays.setAll(sequence, site -> states[site * sequences.size() + index]);
    return new MutantScan(this, sequence);
  }

  /** As {@link #scan(Alignment, int)}, for a sequence written as in a file. */
  public MutantScan scan(String sequence) {
    return scan(Alignment.of(alphabet, List.of(sequence)), 0);
  }

  /**
   * The change in energy of each mutant of the wild type, such as {@code W2A} or {@code W2A:A11W};
   * NaN if it is outside the modelled sites. The wild type is the focus, numbered by its own
   * residues. Without a focus it is the alignment's first sequence, numbered by column.
   *
   * @throws InputException for a name that cannot be read, or whose first letter is not the wild
   *     type's
   */
  public double[] changes(List<String> mutants) {
    Mutants list = new Mutants(stored);
    return IntStream.range(0, mutants.size())
        .mapToDouble(at -> list.change(mutants.get(at), "mutant " + (at + 1)))
        .toArray();
  }

  /** The same for a table's column {@code mutant}, in any case. An empty cell gives NaN. */
  public double[] changes(Table table) {
    Column names =
        table.column(
            table.has("mutant")
                ? "mutant"
                : table.names().stream()
                    .filter("mutant"::equalsIgnoreCase)
                    .findFirst()
                    .orElse("mutant"));
    Mutants list = new Mutants(stored);
    return IntStream.range(0, table.rows())
        .mapToDouble(
            row ->
                names.isMissing(row)
                    ? Double.NaN
                    : list.change(String.valueOf(names.text(row)), table.place(row)))
        .toArray();
  }

  /** Draws new sequences. */
  public ProteinSampler sampler() {
    return new ProteinSampler(this);
  }

  List<OutputFile> files() {
    return stored.files();
  }

  String wildType() {
    return stored.wildType();
  }

  @Nullable Profiles profiles() {
    return stored.profiles();
  }

  Sites sites() {
    return sites;
  }

  PottsParameters potts() {
    return potts;
  }

  /**
   * If that is as long as the alignment is wide, the first sequence must be more like it read so.
   */
  private boolean isWholeFocus(Alignment sequences) {
    return sequences.length() == sites.inserts().length()
        && sites.placesInFocus().length == length()
        && (sequences.length() != sites.width()
            || likeness(sequences, sites.placesInFocus()) > likeness(sequences, sites.columns()));
  }

  private long likeness(Alignment sequences, int[] places) {
    String first = sequences.sequence(0);
    return IntStream.range(0, length())
        .filter(site -> first.charAt(places[site]) == sites.focusLetter(site))
        .count();
  }

  private byte[] statesOf(Alignment sequences) {
    if (!sequences.alphabet().equals(alphabet)) {
      throw new InputException(
          "The sequences were read with the alphabet "
              + sequences.alphabet()
              + ", but the model's is "
              + alphabet
              + ".");
    } else if (sequences.length() == length()) {
      return sequences.coded().states();
    }
    boolean whole = isWholeFocus(sequences);
    int[] places = whole ? sites.placesInFocus() : sites.columns();
    if (sequences.length() != sites.width() && !whole) {
      throw new InputException(
          "The sequences have "
              + sequences.length()
              + " match columns, but the model has "
              + length()
              + " sites"
              + (sites.width() == length()
                  ? ""
                  : ", from an alignment of " + sites.width() + " columns")
              + ". Align them to the family first.");
    }
    int size = sequences.size();
    byte[] states = new byte[length() * size];
    for (int site = 0; site < length(); site++) {
      System.arraycopy(sequences.coded().states(), places[site] * size, states, site * size, size);
    }
    return states;
  }
}
