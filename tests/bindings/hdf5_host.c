/* A program that uses the filter as C programs do. hdf5_hosts_test.py builds it in several ways.
 *
 * hdf5_host ACTION FILE [VALUE...] works on the dataset "d", whose item i is i % 1000. */
#include <hdf5.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { HUFFLANE_FILTER = 35144, CHUNK = 5000, ITEMS = 2 * CHUNK, MOST_VALUES = 8 };

static hid_t file;
static hid_t dataset;
static int close_in_destructor;

static void require(int condition) {
  if (!condition) _Exit(1);
}

static void write_items(hsize_t start) {
  static int items[ITEMS];
  const hsize_t count = ITEMS;
  for (hsize_t i = 0; i < count; ++i) items[i] = (int)((start + i) % 1000);
  const hid_t source = H5Screate_simple(1, &count, NULL);
  const hid_t target = H5Dget_space(dataset);
  H5Sselect_hyperslab(target, H5S_SELECT_SET, &start, NULL, &count, NULL);
  require(H5Dwrite(dataset, H5T_NATIVE_INT, source, target, H5P_DEFAULT, items) >= 0);
}

/* The chunks stay in HDF5's cache, so the filter first codes them when the dataset is closed. */
static void make_dataset(const char* name, hid_t creation, hsize_t chunk) {
  const hsize_t size = ITEMS;
  const hsize_t limit = H5S_UNLIMITED;
  H5Pset_chunk(creation, 1, &chunk);
  dataset = H5Dcreate2(file, name, H5T_STD_I32LE, H5Screate_simple(1, &size, &limit), H5P_DEFAULT,
                       creation, H5P_DEFAULT);
  require(dataset >= 0);
  write_items(0);
}

static void create(const char* path, char** values) {
  unsigned numbers[MOST_VALUES];
  size_t count = 0;
  for (; values[count] != NULL; ++count) numbers[count] = (unsigned)atoi(values[count]);
  const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_filter(creation, HUFFLANE_FILTER, H5Z_FLAG_MANDATORY, count, numbers);
  file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  make_dataset("d", creation, CHUNK);
}

static void open_dataset(const char* path, const char* name) {
  /* HDF5 1.10 loads a plugin to read a dataset that exists, but not to write one. */
  require(H5Zfilter_avail(HUFFLANE_FILTER) > 0);
  file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT);
  dataset = H5Dopen2(file, name, H5P_DEFAULT);
}

static void append(void) {
  const hsize_t size = 2 * ITEMS;
  require(H5Dset_extent(dataset, &size) >= 0);
  write_items(ITEMS);
}

static void check_items(void) {
  static int items[2 * ITEMS];
  const hssize_t count = H5Sget_simple_extent_npoints(H5Dget_space(dataset));
  require(count >= ITEMS && count <= 2 * ITEMS);
  require(H5Dread(dataset, H5T_NATIVE_INT, H5S_ALL, H5S_ALL, H5P_DEFAULT, items) >= 0);
  for (int i = 0; i < count; ++i) require(items[i] == i % 1000);
}

static void close_all(void) { require(H5Dclose(dataset) >= 0 && H5Fclose(file) >= 0); }

/* Gives the filter's context a use, and then leaves more chunks for the end. */
static void flush_and_append(void) {
  require(H5Fflush(file, H5F_SCOPE_LOCAL) >= 0);
  append();
}

__attribute__((destructor)) static void destroy_globals(void) {
  if (close_in_destructor) close_all();
}

static void close_with_thread(void* value) {
  (void)value;
  close_all();
}

static void* work_on_thread(void* value) {
  /* The youngest key, so its destructor is the last. */
  pthread_key_t key;
  flush_and_append();
  require(pthread_key_create(&key, close_with_thread) == 0 && pthread_setspecific(key, value) == 0);
  return NULL;
}

/* Creates the dataset, and leaves it to be closed as `ending` says. */
static void end_by(const char* ending, const char* path, char** values) {
  close_in_destructor = strcmp(ending, "destructor") == 0;
  if (close_in_destructor) H5dont_atexit();
  create(path, values);
  if (strcmp(ending, "thread") == 0) {
    pthread_t thread;
    require(pthread_create(&thread, NULL, work_on_thread, &file) == 0);
    require(pthread_join(thread, NULL) == 0);
  } else if (strcmp(ending, "unused") != 0) {
    flush_and_append();
  }
  if (strcmp(ending, "atexit") == 0) atexit(close_all);
}

int main(int argc, char** argv) {
  require(argc >= 3 && argc <= 3 + MOST_VALUES);
  const char* const action = argv[1];
  const char* const path = argv[2];
  if (strcmp(action, "create") == 0) {
    create(path, argv + 3);
  } else if (strcmp(action, "append") == 0) {
    open_dataset(path, "d");
    append();
  } else if (strcmp(action, "copy") == 0) {
    /* To the dataset "copy", whose chunks have VALUE items. */
    open_dataset(path, "d");
    make_dataset("copy", H5Dget_create_plist(dataset), (hsize_t)atoi(argv[3]));
  } else if (strcmp(action, "check") == 0) {
    /* Of the dataset VALUE. */
    open_dataset(path, argv[3]);
    check_items();
  } else {
    end_by(action, path, argv + 3);
    return 0;
  }
  close_all();
  return 0;
}
