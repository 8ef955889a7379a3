const start = process.hrtime.bigint();
await import('drivevitals');
const end = process.hrtime.bigint();
console.log(Number(end - start) / 1e6);
