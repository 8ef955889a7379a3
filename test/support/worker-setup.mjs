// This process has the shim by now. Its children get it only where a test says so.
delete process.env.LD_PRELOAD;
