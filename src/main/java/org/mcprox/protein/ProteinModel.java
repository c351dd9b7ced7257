package org.mcprox.protein;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.mcprox.InputException;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.protein.internal.alignment.Letters;
import org.mcprox.protein.internal.alignment.Sites;
import org.mcprox.protein.internal.files.ProteinFiles;
import org.mcprox.protein.internal.model.ContactScores;
import org.mcprox.protein.internal.model.PottsParameters;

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

  ProteinModel(Alphabet alphabet, Sites sites, PottsParameters potts, String failure) {
    this.failure = failure;
    this.alphabet = alphabet;
    this.sites = sites;
    this.potts = potts;
    scores = ContactScores.of(potts, Letters.gap(alphabet));
  }

  /** Opens the folder that a fit or {@link #save} wrote. */
  public static ProteinModel load(Path folder) {
    ProteinFiles stored = ProteinFiles.read(folder);
    return new ProteinModel(stored.alphabet(), stored.sites(), stored.potts(), stored.failure());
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
   * model's sites, or all the columns of the alignment that it was fitted to.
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

  /** Draws new sequences. */
  public ProteinSampler sampler() {
    return new ProteinSampler(this);
  }

  List<OutputFile> files() {
    return new ProteinFiles(alphabet, sites, potts, failure).files();
  }

  Sites sites() {
    return sites;
  }

  PottsParameters potts() {
    return potts;
  }

  int coupledPairs() {
    int block = potts.states() * potts.states();
    int count = 0;
    for (int pair = 0; pair < scores.length; pair++) {
      int cell = 0;
      while (cell < block && potts.couplings()[pair * block + cell] == 0) {
        cell++;
      }
      count += cell < block ? 1 : 0;
    }
    return count;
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
    } else if (sequences.length() != sites.width()) {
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
      System.arraycopy(
          sequences.coded().states(), sites.columns()[site] * size, states, site * size, size);
    }
    return states;
  }
}
