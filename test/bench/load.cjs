const start = process.hrtime.bigint();
require('drivevitals');
const end = process.hrtime.bigint();
console.log(Number(end - start) / 1e6);
