// Encodes raw 4:2:0 frames from standard input with an exported layers.c, and writes an IVF file.
// Usage: encode_layers WIDTH HEIGHT. It prints each layer's bytes to standard error.
#include <stdio.h>
#include <stdlib.h>

#include "layers.c"

static void put(unsigned long long number, int bytes) {
  for (int i = 0; i < bytes; i++) putchar(number >> 8 * i & 255);
}

// A superframe ends in an index of its frames' sizes, one frame for each layer.
static void count(const unsigned char *data, size_t size, long *bytes) {
  int marker = data[size - 1], frames = (marker & 7) + 1, width = (marker >> 3 & 3) + 1;
  if ((marker & 0xe0) != 0xc0) {
    bytes[0] += size;
    return;
  }
  const unsigned char *index = data + size - 1 - frames * width;
  for (int i = 0; i < frames * width; i++) bytes[i / width] += (long)index[i] << 8 * (i % width);
}

int main(int argc, char **argv) {
  vpx_codec_enc_cfg_t cfg;
  vpx_svc_extra_cfg_t svc = {0};
  vpx_codec_ctx_t codec;
  vpx_image_t image;
  long bytes[8] = {0};
  if (argc != 3 || vpx_codec_enc_config_default(vpx_codec_vp9_cx(), &cfg, 0)) return 2;
  cfg.g_w = atoi(argv[1]);
  cfg.g_h = atoi(argv[2]);
  cfg.g_timebase = (vpx_rational_t){1, 25};
  configure_layers(&cfg, &svc);
  if (vpx_codec_enc_init(&codec, vpx_codec_vp9_cx(), &cfg, 0) || vpx_codec_control(&codec, VP8E_SET_CPUUSED, 7)) return 3;
  if (cfg.ss_number_layers > 1 &&
      (vpx_codec_control(&codec, VP9E_SET_SVC, 1) || vpx_codec_control(&codec, VP9E_SET_SVC_PARAMETERS, &svc)))
    return 3;

  fputs("DKIF", stdout), put(0, 2), put(32, 2), fputs("VP90", stdout);
  put(cfg.g_w, 2), put(cfg.g_h, 2), put(25, 4), put(1, 4), put(0, 8);
  vpx_img_alloc(&image, VPX_IMG_FMT_I420, cfg.g_w, cfg.g_h, 1);
  for (int frame = 0; fread(image.planes[0], cfg.g_w * cfg.g_h * 3 / 2, 1, stdin); frame++) {
    if (vpx_codec_encode(&codec, &image, frame, 1, 0, VPX_DL_REALTIME)) return 4;
    vpx_codec_iter_t place = NULL;
    for (const vpx_codec_cx_pkt_t *packet; (packet = vpx_codec_get_cx_data(&codec, &place));) {
      if (packet->kind != VPX_CODEC_CX_FRAME_PKT) continue;
      put(packet->data.frame.sz, 4), put(frame, 8);
      fwrite(packet->data.frame.buf, packet->data.frame.sz, 1, stdout);
      count(packet->data.frame.buf, packet->data.frame.sz, bytes);
    }
  }
  for (unsigned i = 0; i < cfg.ss_number_layers; i++) fprintf(stderr, "%ld\n", bytes[i]);
  return 0;
}
