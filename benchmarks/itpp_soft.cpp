// Times IT++'s max-log LLRs by full enumeration. The frames are read as complex doubles: H by columns, then y.
// Arguments: file, frames, antennas, QAM size, N0. Prints the CPU seconds, the points, then the LLRs.
#include <itpp/itcomm.h>

#include <cstdio>
#include <ctime>
#include <vector>

int main(int, char** argv) {
  const int frames = atoi(argv[2]), antennas = atoi(argv[3]), size = atoi(argv[4]);
  const double noise = atof(argv[5]);
  std::vector<itpp::cmat> channels(frames, itpp::cmat(antennas, antennas));
  std::vector<itpp::cvec> received(frames, itpp::cvec(antennas));
  std::vector<itpp::QLLRvec> llrs(frames);
  FILE* file = fopen(argv[1], "rb");
  for (int k = 0; k < frames; k++)
    if (!fread(channels[k]._data(), 16 * antennas * antennas, 1, file) ||
        !fread(received[k]._data(), 16 * antennas, 1, file))
      return 1;
  itpp::ND_UQAM modulator(antennas, size), single(1, size);
  const int bits = single.get_k()(0);
  const itpp::QLLRvec prior = itpp::zeros_i(antennas * bits);
  const clock_t start = clock();
  for (int k = 0; k < frames; k++)
    modulator.demodulate_soft_bits(received[k], channels[k], noise, prior, llrs[k], itpp::ND_UQAM::FULL_ENUM_MAXLOG);
  printf("%f\n", double(clock() - start) / CLOCKS_PER_SEC);
  for (int label = 0; label < size; label++) {
    const std::complex<double> point = single.modulate_bits(itpp::dec2bin(bits, label))(0);
    printf("%.6f %.6f ", point.real(), point.imag());
  }
  for (int k = 0; k < frames; k++)
    for (int i = 0; i < llrs[k].size(); i++) printf("%.6f ", modulator.get_llrcalc().to_double(llrs[k](i)));
}
