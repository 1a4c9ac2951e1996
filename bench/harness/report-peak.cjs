// Loaded into a process that is measured from outside. As that ends, it writes its peak memory to standard error.
process.on('exit', () => process.stderr.write(String(require('./peak.cjs').peakMiB())));
